(letrec ((a 1) (b a)) b)

;;; format = 1
;;; teaches = "Whether an init may read an earlier sibling depends on when `letrec` fills its names."
;;; causes = ["early-use", "init-order", "non-lambda-letrec"]
;;;
;;; [outcomes]
;;; "subst option-ref expand normal lazy" = { values = ["1"], end = "ok" }
;;; "rec-env env ribcage host-rec" = { end = "unsupported" }
;;; "box-env by-ref" = { values = ["#<undefined>"], end = "ok" }
;;; "frames scheme dynamic" = { end = "uninitialized" }
