((lambda (x) (+ x x)) (begin (display "*") 1))

;;; format = 1
;;; teaches = "Call by name evaluates an operand at each use, and call by need only at the first."
;;; causes = []
;;;
;;; [outcomes]
;;; "subst rec-env box-env option-ref env ribcage host-rec expand frames scheme dynamic by-ref lazy" = { values = ["2"], output = "*", end = "ok" }
;;; "normal" = { values = ["2"], output = "**", end = "ok" }
