(letrec ((step 2)
         (climb (lambda (n) (if (> n 4) n (climb (+ n step))))))
  (climb 0))

;;; format = 1
;;; teaches = "This `letrec` binds a number, `step`, beside the recursive procedure that uses it."
;;; causes = ["non-lambda-letrec"]
;;;
;;; [outcomes]
;;; "subst box-env option-ref expand frames scheme dynamic by-ref normal lazy" = { values = ["6"], end = "ok" }
;;; "rec-env env ribcage host-rec" = { end = "unsupported" }
