(define y 7)
(((lambda (get) (lambda (y) (get))) (lambda () y)) 1)

;;; format = 1
;;; teaches = "Substitution must rename a parameter that would capture a free variable."
;;; causes = []
;;;
;;; [outcomes]
;;; "subst rec-env box-env option-ref env ribcage host-rec expand frames scheme by-ref normal lazy" = { values = ["7"], end = "ok" }
;;; "dynamic" = { end = "unbound" }
