(even? 2)
(define (even? k) 'mine)
(even? 2)

;;; format = 1
;;; teaches = "A built-in works until the definition that replaces it has run."
;;; causes = []
;;;
;;; [outcomes]
;;; "subst rec-env box-env option-ref env ribcage host-rec expand frames scheme dynamic by-ref normal lazy" = { values = ["#t", "mine"], end = "ok" }
