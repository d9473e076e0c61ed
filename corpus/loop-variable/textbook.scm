(define buttons '())
(do ((i 0 (+ i 1)))
    ((= i 3))
  (set! buttons (cons (lambda () i) buttons)))
(map (lambda (press) (press)) buttons)

;;; format = 1
;;; teaches = "Each round makes a procedure that gives `i`, and none is called until the loop has ended."
;;; causes = ["mutation"]
;;;
;;; [outcomes]
;;; "subst rec-env env host-rec normal lazy" = { end = "unsupported" }
;;; "box-env option-ref ribcage expand frames scheme by-ref javascript" = { values = ["(2 1 0)"], end = "ok" }
;;; "dynamic" = { end = "unbound" }
;;; "javascript-var python" = { values = ["(3 3 3)"], end = "ok" }
