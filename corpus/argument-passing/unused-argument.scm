((lambda (x) 0) (car '()))

;;; format = 1
;;; teaches = "An operand that is never used is never evaluated under call by name or by need."
;;; causes = []
;;;
;;; [outcomes]
;;; "subst rec-env box-env option-ref env ribcage host-rec expand frames scheme dynamic by-ref" = { end = "type" }
;;; "normal lazy" = { values = ["0"], end = "ok" }
