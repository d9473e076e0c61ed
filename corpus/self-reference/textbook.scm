(define (fee amount) 5)
(define fee
  (let ((limit 100))
    (lambda (amount)
      (if (> amount limit) (fee limit) 0))))
(fee 250)

;;; format = 1
;;; teaches = "The second definition of `fee` calls `fee` on line 5. Is that the old procedure, or the new one?"
;;; causes = ["self-reference"]
;;;
;;; [outcomes]
;;; "subst box-env option-ref ribcage expand frames scheme by-ref normal lazy" = { values = ["0"], end = "ok" }
;;; "rec-env env host-rec" = { values = ["5"], end = "ok" }
;;; "dynamic" = { end = "unbound" }
