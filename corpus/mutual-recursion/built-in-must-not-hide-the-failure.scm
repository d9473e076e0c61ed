(define (odd? k) (if (zero? k) #f (even? (- k 1))))
(define (even? k) (if (zero? k) #t (odd? (- k 1))))
(odd? 7)

;;; format = 1
;;; teaches = "Defining a built-in's name retires the built-in, so it cannot stand in for a later definition."
;;; causes = ["mutual-recursion"]
;;;
;;; [outcomes]
;;; "subst box-env ribcage expand frames scheme dynamic by-ref normal lazy" = { values = ["#t"], end = "ok" }
;;; "rec-env option-ref env host-rec" = { end = "unbound" }
