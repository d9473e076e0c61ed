(define (start) (greet))
(define (greet) 'hello)
(if (eq? greet greet) (start) 'different)

;;; format = 1
;;; teaches = "Every model finds the same definition of `greet` on the last line, but not every model has stored a closure for it."
;;; causes = ["closure-identity", "forward-definition", "top-level-binding"]
;;;
;;; [outcomes]
;;; "subst rec-env host-rec normal" = { values = ["different"], end = "ok" }
;;; "box-env ribcage expand frames scheme dynamic by-ref lazy" = { values = ["hello"], end = "ok" }
;;; "option-ref env" = { end = "unbound" }
