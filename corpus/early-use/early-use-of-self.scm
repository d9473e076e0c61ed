(rec n (* n 2))

;;; format = 1
;;; teaches = "A value that needs itself fails in every model, each time in another way."
;;; causes = ["early-use", "non-lambda-letrec"]
;;;
;;; [outcomes]
;;; "subst normal lazy" = { end = "loops" }
;;; "rec-env env ribcage host-rec" = { end = "unsupported" }
;;; "box-env expand by-ref" = { end = "type" }
;;; "option-ref frames scheme dynamic" = { end = "uninitialized" }
