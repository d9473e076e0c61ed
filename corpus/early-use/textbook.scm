(define (label)
  (letrec ((tag (list 'size size))
           (size 3))
    tag))
(label)

;;; format = 1
;;; teaches = "The right-hand side of `tag` reads `size`, whose own right-hand side has not been evaluated yet."
;;; causes = ["early-use", "non-lambda-letrec"]
;;;
;;; [outcomes]
;;; "subst normal lazy" = { values = ["(size 3)"], end = "ok" }
;;; "rec-env env ribcage host-rec" = { end = "unsupported" }
;;; "box-env expand by-ref" = { values = ["(size #<undefined>)"], end = "ok" }
;;; "option-ref frames scheme dynamic" = { end = "uninitialized" }
