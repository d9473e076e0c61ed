(define tax 10)
(define (total price) (+ price tax))
(define tax 25)
(total 100)

;;; format = 1
;;; teaches = "The tax changes after `total` has been defined. Does `total` notice?"
;;; causes = ["redefinition"]
;;;
;;; [outcomes]
;;; "subst box-env ribcage expand frames scheme dynamic by-ref normal lazy" = { values = ["125"], end = "ok" }
;;; "rec-env option-ref env host-rec" = { values = ["110"], end = "ok" }
