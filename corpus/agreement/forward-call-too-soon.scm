(define (area r) (square r))
(area 3)
(define (square n) (* n n))

;;; format = 1
;;; teaches = "No model finds a definition that has not run yet."
;;; causes = []
;;;
;;; [outcomes]
;;; "subst rec-env box-env option-ref env ribcage host-rec expand frames scheme dynamic by-ref normal lazy" = { end = "unbound" }
