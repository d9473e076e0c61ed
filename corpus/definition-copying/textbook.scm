(define mine (vector 10))
(define yours mine)
(vector-set! yours 0 25)
(vector-ref mine 0)

;;; format = 1
;;; teaches = "A vector is changed through one name, and read through another."
;;; causes = ["mutation"]
;;;
;;; [outcomes]
;;; "subst rec-env env host-rec normal lazy" = { end = "unsupported" }
;;; "box-env option-ref ribcage expand frames scheme dynamic by-ref ocaml nested-defs set-defines one-env lazy-defs alias-defs alias-calls alias-data copy-calls copy-data no-cycles copy-closures isolated call-only" = { values = ["25"], end = "ok" }
;;; "copy-defs" = { values = ["10"], end = "ok" }
