(define (scaler k) (let ((twice (* k 2))) (lambda (n) (+ twice n))))
((scaler 2) 3)

;;; format = 1
;;; teaches = "A returned procedure keeps the variables around it, unless scope is dynamic."
;;; causes = []
;;;
;;; [outcomes]
;;; "subst rec-env box-env option-ref env ribcage host-rec expand frames scheme by-ref normal lazy" = { values = ["7"], end = "ok" }
;;; "dynamic" = { end = "unbound" }
