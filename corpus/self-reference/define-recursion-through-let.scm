(define count (let ((step 1)) (lambda (n) (if (= n 0) 0 (+ step (count (- n 1)))))))
(count 3)

;;; format = 1
;;; teaches = "Wrapping a lambda in a `let` loses the recursion where only lambdas are defined recursively."
;;; causes = ["self-reference"]
;;;
;;; [outcomes]
;;; "subst box-env option-ref ribcage expand frames scheme by-ref normal lazy" = { values = ["3"], end = "ok" }
;;; "rec-env env host-rec dynamic" = { end = "unbound" }
