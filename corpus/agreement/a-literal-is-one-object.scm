(define (constant) '(1 2))
(eq? (constant) (constant))

;;; format = 1
;;; teaches = "A quoted list is the same object each time that it is reached."
;;; causes = []
;;;
;;; [outcomes]
;;; "subst rec-env box-env option-ref env ribcage host-rec expand frames scheme dynamic by-ref normal lazy" = { values = ["#t"], end = "ok" }
