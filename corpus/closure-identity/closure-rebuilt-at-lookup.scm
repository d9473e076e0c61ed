(letrec ((f (lambda () 1))) (eq? f f))

;;; format = 1
;;; teaches = "A recursive frame builds a new closure at each lookup."
;;; causes = ["closure-identity"]
;;;
;;; [outcomes]
;;; "subst rec-env env host-rec normal" = { values = ["#f"], end = "ok" }
;;; "box-env option-ref ribcage expand frames scheme dynamic by-ref lazy" = { values = ["#t"], end = "ok" }
