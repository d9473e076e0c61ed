((rec power (lambda (n) (if (= n 0) 1 (* 2 (power (- n 1)))))) 5)

;;; format = 1
;;; teaches = "`rec` names a procedure for its own body alone; under dynamic scope that name is gone by the time of the call."
;;; causes = []
;;;
;;; [outcomes]
;;; "subst rec-env box-env option-ref env ribcage host-rec expand frames scheme by-ref normal lazy" = { values = ["32"], end = "ok" }
;;; "dynamic" = { end = "unbound" }
