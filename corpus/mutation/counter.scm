(define (make-counter) (let ((n 0)) (lambda () (set! n (+ n 1)) n)))
(define tick (make-counter))
(tick)
(tick)

;;; format = 1
;;; teaches = "A closure with private state needs a model with mutation."
;;; causes = ["mutation"]
;;;
;;; [outcomes]
;;; "subst rec-env env host-rec normal lazy" = { end = "unsupported" }
;;; "box-env option-ref ribcage expand frames scheme by-ref" = { values = ["1", "2"], end = "ok" }
;;; "dynamic" = { end = "unbound" }
