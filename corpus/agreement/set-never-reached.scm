((lambda (n) (if #t n (set! n 0))) 4)

;;; format = 1
;;; teaches = "A model without mutation refuses `set!` only when the run reaches it."
;;; causes = []
;;;
;;; [outcomes]
;;; "subst rec-env box-env option-ref env ribcage host-rec expand frames scheme dynamic by-ref normal lazy" = { values = ["4"], end = "ok" }
