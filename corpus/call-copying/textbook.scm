(define cell (vector 10))
(define (clear! v) (vector-set! v 0 0))
(clear! cell)
(vector-ref cell 0)

;;; format = 1
;;; teaches = "`clear!` changes the vector that it is given."
;;; causes = ["mutation"]
;;;
;;; [outcomes]
;;; "subst rec-env env host-rec normal lazy" = { end = "unsupported" }
;;; "box-env option-ref ribcage expand frames scheme dynamic by-ref ocaml nested-defs set-defines one-env lazy-defs alias-defs alias-calls alias-data copy-defs copy-data no-cycles copy-closures isolated call-only" = { values = ["0"], end = "ok" }
;;; "copy-calls" = { values = ["10"], end = "ok" }
