(define base 10)
(define (digits n) (quotient n base))
(define (in-base base) (digits 40))
(in-base 2)

;;; format = 1
;;; teaches = "`digits` reads `base`, and is called from a procedure that has a `base` of its own."
;;; causes = []
;;;
;;; [outcomes]
;;; "subst rec-env box-env option-ref env ribcage host-rec expand frames scheme by-ref normal lazy" = { values = ["4"], end = "ok" }
;;; "dynamic" = { values = ["20"], end = "ok" }
