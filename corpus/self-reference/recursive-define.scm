(define (sum n) (if (= n 0) 0 (+ n (sum (- n 1)))))
(sum 4)

;;; format = 1
;;; teaches = "A top-level procedure may call itself, except where `define` is a plain extension."
;;; causes = []
;;;
;;; [outcomes]
;;; "subst rec-env box-env option-ref ribcage host-rec expand frames scheme dynamic by-ref normal lazy" = { values = ["10"], end = "ok" }
;;; "env" = { end = "unbound" }
