(define (spin) (spin))
(define (first a b) a)
(first 1 (spin))

;;; format = 1
;;; teaches = "The second operand never ends, and is never needed."
;;; causes = []
;;;
;;; [outcomes]
;;; "subst rec-env box-env option-ref ribcage host-rec expand frames scheme dynamic by-ref" = { end = "limit" }
;;; "env" = { end = "unbound" }
;;; "normal lazy" = { values = ["1"], end = "ok" }
