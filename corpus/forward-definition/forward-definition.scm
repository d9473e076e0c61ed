(define (area r) (square r))
(define (square n) (* n n))
(area 3)

;;; format = 1
;;; teaches = "A procedure finds a later definition only if the top level is one growing scope."
;;; causes = ["forward-definition"]
;;;
;;; [outcomes]
;;; "subst box-env ribcage expand frames scheme dynamic by-ref normal lazy" = { values = ["9"], end = "ok" }
;;; "rec-env option-ref env host-rec" = { end = "unbound" }
