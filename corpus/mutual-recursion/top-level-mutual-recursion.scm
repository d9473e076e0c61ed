(define (ping n) (if (= n 0) 'ping (pong (- n 1))))
(define (pong n) (if (= n 0) 'pong (ping (- n 1))))
(ping 3)

;;; format = 1
;;; teaches = "Two top-level procedures cannot call each other where each definition sees only earlier ones."
;;; causes = ["mutual-recursion"]
;;;
;;; [outcomes]
;;; "subst box-env ribcage expand frames scheme dynamic by-ref normal lazy" = { values = ["pong"], end = "ok" }
;;; "rec-env option-ref env host-rec" = { end = "unbound" }
