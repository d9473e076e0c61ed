(define step 10)
(define (next n) (+ n step))
(next 4)

;;; format = 1
;;; teaches = "`next` reads `step`, which is not its parameter."
;;; causes = []
;;;
;;; [outcomes]
;;; "subst rec-env box-env option-ref env ribcage host-rec expand frames scheme dynamic by-ref normal lazy ocaml nested-defs set-defines one-env lazy-defs alias-defs alias-calls alias-data copy-defs copy-calls copy-data no-cycles copy-closures call-only" = { values = ["14"], end = "ok" }
;;; "isolated" = { end = "unbound" }
