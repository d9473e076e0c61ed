(define (unit) 1)
(define (scale n)
  (define (convert) (* n (unit)))
  (define (unit) 1000)
  (convert))
(scale 3)

;;; format = 1
;;; teaches = "`convert` uses `unit`, which is defined both outside `scale` and further down inside it."
;;; causes = ["inner-definition"]
;;;
;;; [outcomes]
;;; "subst box-env ribcage expand frames scheme dynamic by-ref normal lazy" = { values = ["3000"], end = "ok" }
;;; "rec-env option-ref env host-rec" = { values = ["3"], end = "ok" }
