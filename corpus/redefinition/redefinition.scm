(define rate 1)
(define (price) rate)
(define rate 2)
(price)

;;; format = 1
;;; teaches = "A second definition either overwrites the first or only shadows it."
;;; causes = ["redefinition"]
;;;
;;; [outcomes]
;;; "subst box-env ribcage expand frames scheme dynamic by-ref normal lazy" = { values = ["2"], end = "ok" }
;;; "rec-env option-ref env host-rec" = { values = ["1"], end = "ok" }
