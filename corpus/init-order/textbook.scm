(letrec ((width 4)
         (shape (list width width)))
  shape)

;;; format = 1
;;; teaches = "The right-hand side of `shape` reads `width`, whose own right-hand side has already been evaluated."
;;; causes = ["early-use", "init-order", "non-lambda-letrec"]
;;;
;;; [outcomes]
;;; "subst option-ref expand normal lazy" = { values = ["(4 4)"], end = "ok" }
;;; "rec-env env ribcage host-rec" = { end = "unsupported" }
;;; "box-env by-ref" = { values = ["(#<undefined> #<undefined>)"], end = "ok" }
;;; "frames scheme dynamic" = { end = "uninitialized" }
