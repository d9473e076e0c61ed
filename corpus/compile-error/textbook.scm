(define (describe n)
  (if (< n 0) (negatve n) 'fine))
(describe 3)

;;; format = 1
;;; teaches = "`negatve` is misspelt, in a branch that this run never takes."
;;; causes = []
;;;
;;; [outcomes]
;;; "subst rec-env box-env option-ref env ribcage host-rec expand frames scheme dynamic by-ref normal lazy" = { values = ["fine"], end = "ok" }
;;; "racket r5rs" = { end = "rejected" }
