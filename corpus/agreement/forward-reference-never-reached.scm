(define (pick n) (if (= n 0) (later) n))
(define (later) 9)
(pick 1)

;;; format = 1
;;; teaches = "A name that is never read needs no binding."
;;; causes = []
;;;
;;; [outcomes]
;;; "subst rec-env box-env option-ref env ribcage host-rec expand frames scheme dynamic by-ref normal lazy" = { values = ["1"], end = "ok" }
