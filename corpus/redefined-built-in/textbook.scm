(define (flip xs) (reverse xs))
(define (reverse xs) 'mine)
(flip '(1 2))

;;; format = 1
;;; teaches = "`flip` is defined while `reverse` is still the built-in."
;;; causes = ["forward-definition"]
;;;
;;; [outcomes]
;;; "subst box-env ribcage expand frames scheme dynamic by-ref normal lazy racket r5rs" = { values = ["mine"], end = "ok" }
;;; "rec-env option-ref env host-rec" = { end = "unbound" }
;;; "scheme+built-ins=kept" = { values = ["(2 1)"], end = "ok" }
