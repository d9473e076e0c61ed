(define place 'outdoor)
(define (visit) (define place 'indoor) place)
(let ((seen (visit))) (list seen place))

;;; format = 1
;;; teaches = "An inner definition never changes an outer variable."
;;; causes = []
;;;
;;; [outcomes]
;;; "subst rec-env box-env option-ref env ribcage host-rec expand frames scheme dynamic by-ref normal lazy" = { values = ["(indoor outdoor)"], end = "ok" }
