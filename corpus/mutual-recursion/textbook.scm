(define (is-even? n) (if (= n 0) #t (is-odd? (- n 1))))
(define (is-odd? n) (if (= n 0) #f (is-even? (- n 1))))
(is-even? 4)

;;; format = 1
;;; teaches = "Each of these two procedures is defined in terms of the other."
;;; causes = ["mutual-recursion"]
;;;
;;; [outcomes]
;;; "subst box-env ribcage expand frames scheme dynamic by-ref normal lazy" = { values = ["#t"], end = "ok" }
;;; "rec-env option-ref env host-rec" = { end = "unbound" }
