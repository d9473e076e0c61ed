(define (make-account balance)
  (lambda (amount)
    (set! balance (- balance amount))
    balance))
(define withdraw (make-account 100))
(withdraw 30)
(withdraw 30)

;;; format = 1
;;; teaches = "`withdraw` subtracts from `balance` each time, so the same call should give two different answers."
;;; causes = ["mutation"]
;;;
;;; [outcomes]
;;; "subst rec-env env host-rec normal lazy" = { end = "unsupported" }
;;; "box-env option-ref ribcage expand frames scheme by-ref" = { values = ["70", "40"], end = "ok" }
;;; "dynamic" = { end = "unbound" }
