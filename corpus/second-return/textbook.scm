(letrec ((x (call/cc (lambda (k) k))))
  (if (pair? x)
      (pair? ((car x)))
      (x (list (lambda () x)))))

;;; format = 1
;;; teaches = "The right-hand side of `x` returns a second time, with a procedure that was made after the first return and that reads `x`."
;;; causes = ["non-lambda-letrec", "second-return"]
;;;
;;; [outcomes]
;;; "subst normal" = { values = ["#f"], end = "ok" }
;;; "rec-env env ribcage host-rec" = { end = "unsupported" }
;;; "box-env option-ref expand frames scheme dynamic by-ref ocaml racket r5rs" = { values = ["#t"], end = "ok" }
;;; "lazy" = { end = "type" }
