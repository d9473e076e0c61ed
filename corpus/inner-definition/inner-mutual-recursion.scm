(define (clock beats)
  (define (left k) (if (= k 0) '() (cons 'tick (right (- k 1)))))
  (define (right k) (if (= k 0) '() (cons 'tock (left (- k 1)))))
  (left beats))
(clock 3)

;;; format = 1
;;; teaches = "Inner procedures may call each other only if all of a body's definitions share one scope."
;;; causes = ["inner-definition"]
;;;
;;; [outcomes]
;;; "subst box-env ribcage expand frames scheme dynamic by-ref normal lazy" = { values = ["(tick tock tick)"], end = "ok" }
;;; "rec-env option-ref env host-rec" = { end = "unbound" }
