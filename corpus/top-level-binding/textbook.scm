(define (greet) 'hello)
(eq? greet greet)

;;; format = 1
;;; teaches = "Every model finds the same definition of `greet`, but not every model stores a closure for it."
;;; causes = ["closure-identity"]
;;;
;;; [outcomes]
;;; "subst rec-env host-rec normal" = { values = ["#f"], end = "ok" }
;;; "box-env option-ref env ribcage expand frames scheme dynamic by-ref lazy" = { values = ["#t"], end = "ok" }
