(define (halve n) (/ n 2))
(define (at-ten f) (f 10))
(at-ten halve)

;;; format = 1
;;; teaches = "`halve` is passed to another procedure, which calls it."
;;; causes = []
;;;
;;; [outcomes]
;;; "subst rec-env box-env option-ref env ribcage host-rec expand frames scheme dynamic by-ref normal lazy ocaml nested-defs set-defines one-env lazy-defs alias-defs alias-calls alias-data copy-defs copy-calls copy-data no-cycles copy-closures isolated" = { values = ["5"], end = "ok" }
;;; "call-only" = { end = "type" }
