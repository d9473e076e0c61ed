(letrec ((get (lambda () n)) (n (begin (display "*") 2))) (get))

;;; format = 1
;;; teaches = "Substitution evaluates a right-hand side again when a procedure from an earlier one reads its name."
;;; causes = ["early-use", "non-lambda-letrec"]
;;;
;;; [outcomes]
;;; "subst normal" = { values = ["2"], output = "**", end = "ok" }
;;; "rec-env env ribcage host-rec" = { end = "unsupported" }
;;; "box-env option-ref expand frames scheme dynamic by-ref lazy" = { values = ["2"], output = "*", end = "ok" }
