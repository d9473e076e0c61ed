((lambda (x y) x) 1)

;;; format = 1
;;; teaches = "A call with too few arguments is an error in every model."
;;; causes = []
;;;
;;; [outcomes]
;;; "subst rec-env box-env option-ref env ribcage host-rec expand frames scheme dynamic by-ref normal lazy" = { end = "arity" }
