(letrec ((a b) (b 1)) a)

;;; format = 1
;;; teaches = "Reading a later sibling gives four outcomes in the four default models."
;;; causes = ["early-use", "non-lambda-letrec"]
;;;
;;; [outcomes]
;;; "subst normal lazy" = { values = ["1"], end = "ok" }
;;; "rec-env env ribcage host-rec" = { end = "unsupported" }
;;; "box-env expand by-ref" = { values = ["#<undefined>"], end = "ok" }
;;; "option-ref frames scheme dynamic" = { end = "uninitialized" }
