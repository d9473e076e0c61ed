(let ((sum (lambda (n) (if (= n 0) 0 (+ n (sum (- n 1))))))) (sum 4))

;;; format = 1
;;; teaches = "The right-hand side of a `let` is evaluated outside the new binding, so only dynamic scope lets this procedure find itself."
;;; causes = []
;;;
;;; [outcomes]
;;; "subst rec-env box-env option-ref env ribcage host-rec expand frames scheme by-ref normal lazy" = { end = "unbound" }
;;; "dynamic" = { values = ["10"], end = "ok" }
