(define n 1)
(define n (+ n 1))
n

;;; format = 1
;;; teaches = "Where every definition is recursive, its right-hand side cannot read the name's old value."
;;; causes = ["early-use", "self-reference"]
;;;
;;; [outcomes]
;;; "subst rec-env box-env env ribcage host-rec expand frames scheme dynamic by-ref normal lazy" = { values = ["2"], end = "ok" }
;;; "option-ref" = { end = "uninitialized" }
