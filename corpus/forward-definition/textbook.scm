(define (perimeter w h) (double (+ w h)))
(define (double n) (* 2 n))
(perimeter 3 4)

;;; format = 1
;;; teaches = "This program is written from the top down: the main procedure first, and its helper after it."
;;; causes = ["forward-definition"]
;;;
;;; [outcomes]
;;; "subst box-env ribcage expand frames scheme dynamic by-ref normal lazy" = { values = ["14"], end = "ok" }
;;; "rec-env option-ref env host-rec" = { end = "unbound" }
