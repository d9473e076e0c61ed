(define (spin) (spin))
(spin)

;;; format = 1
;;; teaches = "Running out of steps is no evidence of a difference."
;;; causes = []
;;;
;;; [outcomes]
;;; "subst rec-env box-env option-ref ribcage host-rec expand frames scheme dynamic by-ref normal lazy" = { end = "limit" }
;;; "env" = { end = "unbound" }
