(define score 10)
(define (reset!) (set! score 0))
(reset!)
score

;;; format = 1
;;; teaches = "`reset!` assigns to a variable that is outside it."
;;; causes = ["mutation"]
;;;
;;; [outcomes]
;;; "subst rec-env env host-rec normal lazy" = { end = "unsupported" }
;;; "box-env option-ref ribcage expand frames scheme dynamic by-ref ocaml nested-defs one-env lazy-defs alias-defs alias-calls alias-data copy-defs copy-calls copy-data no-cycles call-only" = { values = ["0"], end = "ok" }
;;; "set-defines copy-closures" = { values = ["10"], end = "ok" }
;;; "isolated" = { end = "unbound" }
