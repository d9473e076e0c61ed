(define (swap! a b)
  (let ((t a))
    (set! a b)
    (set! b t)))
(define x 1)
(define y 2)
(swap! x y)
(list x y)

;;; format = 1
;;; teaches = "`swap!` assigns to its parameters. Do the caller's variables change?"
;;; causes = ["mutation"]
;;;
;;; [outcomes]
;;; "subst rec-env env host-rec normal lazy" = { end = "unsupported" }
;;; "box-env option-ref ribcage expand frames scheme dynamic" = { values = ["(1 2)"], end = "ok" }
;;; "by-ref" = { values = ["(2 1)"], end = "ok" }
