(letrec ((level 10)
         (again (call/cc (lambda (k) k))))
  (if (procedure? again)
      (begin (set! level 99) (again 'done))
      level))

;;; format = 1
;;; teaches = "The body sets `level` to 99, and then calls `again`, which makes the right-hand side of `again` return a second time."
;;; causes = ["letrec-re-entry", "mutation", "non-lambda-letrec"]
;;;
;;; [outcomes]
;;; "subst rec-env env ribcage host-rec normal lazy" = { end = "unsupported" }
;;; "box-env frames scheme dynamic by-ref r5rs" = { values = ["10"], end = "ok" }
;;; "option-ref expand ocaml racket" = { values = ["99"], end = "ok" }
