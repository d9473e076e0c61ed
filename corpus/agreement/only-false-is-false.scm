(list (if 0 1 2) (not 0) (not '()))

;;; format = 1
;;; teaches = "Zero and the empty list are true."
;;; causes = []
;;;
;;; [outcomes]
;;; "subst rec-env box-env option-ref env ribcage host-rec expand frames scheme dynamic by-ref normal lazy" = { values = ["(1 #f #f)"], end = "ok" }
