(rec n (begin (display "*") n))

;;; format = 1
;;; teaches = "Unrolling proves a loop when it meets the very binding that it is unrolling."
;;; causes = ["early-use", "non-lambda-letrec"]
;;;
;;; [outcomes]
;;; "subst normal" = { output = "**", end = "loops" }
;;; "rec-env env ribcage host-rec" = { end = "unsupported" }
;;; "box-env expand by-ref" = { values = ["#<undefined>"], output = "*", end = "ok" }
;;; "option-ref frames scheme dynamic" = { output = "*", end = "uninitialized" }
;;; "lazy" = { output = "*", end = "loops" }
