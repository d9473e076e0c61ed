(define (describe count)
  (if count 'given 'missing))
(describe 0)

;;; format = 1
;;; teaches = "The test of the `if` is the number 0, and not a boolean."
;;; causes = []
;;;
;;; [outcomes]
;;; "subst rec-env box-env option-ref env ribcage host-rec expand frames scheme dynamic by-ref normal lazy" = { values = ["given"], end = "ok" }
;;; "javascript javascript-var python" = { values = ["missing"], end = "ok" }
