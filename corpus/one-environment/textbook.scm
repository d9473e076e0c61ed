(define n 10)
(define (double n) (+ n n))
(define m (double 4))
(+ m n)

;;; format = 1
;;; teaches = "The parameter of `double` has the name of a top-level variable."
;;; causes = []
;;;
;;; [outcomes]
;;; "subst rec-env box-env option-ref env ribcage host-rec expand frames scheme dynamic by-ref normal lazy ocaml nested-defs set-defines lazy-defs alias-defs alias-calls alias-data copy-defs copy-calls copy-data no-cycles copy-closures isolated call-only" = { values = ["18"], end = "ok" }
;;; "one-env" = { values = ["12"], end = "ok" }
