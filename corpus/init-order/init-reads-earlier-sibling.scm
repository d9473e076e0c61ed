(letrec ((a 1) (b a)) b)

;;; format = 1
;;; teaches = "Whether a right-hand side may read an earlier name of its `letrec` depends on when the names are filled."
;;; causes = ["early-use", "init-order", "non-lambda-letrec"]
;;;
;;; [outcomes]
;;; "subst option-ref expand normal lazy" = { values = ["1"], end = "ok" }
;;; "rec-env env ribcage host-rec" = { end = "unsupported" }
;;; "box-env by-ref" = { values = ["#<undefined>"], end = "ok" }
;;; "frames scheme dynamic" = { end = "uninitialized" }
