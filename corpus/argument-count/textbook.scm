(define (label name unit) (list name unit))
(label 'width)

;;; format = 1
;;; teaches = "`label` takes two arguments, and is given one."
;;; causes = []
;;;
;;; [outcomes]
;;; "subst rec-env box-env option-ref env ribcage host-rec expand frames scheme dynamic by-ref normal lazy python" = { end = "arity" }
;;; "javascript javascript-var" = { values = ["(width #<undefined>)"], end = "ok" }
