(define (even? n) (if (= n 0) #t (odd? (- n 1))))
(define (odd? n) (if (= n 0) #f (even? (- n 1))))
(even? 4)

;;; format = 1
;;; teaches = "Each of these two procedures is defined in terms of the other."
;;; causes = ["mutual-recursion"]
;;;
;;; [outcomes]
;;; "subst box-env ribcage expand frames scheme dynamic by-ref normal lazy" = { values = ["#t"], end = "ok" }
;;; "rec-env option-ref env host-rec" = { end = "unbound" }
