(define base 5)
(define (offset n) (+ base n))
(define (by-define v) (define base v) (offset 1))
(define (by-let v) (let ((base v)) (offset 1)))
(define (by-set v) (set! base v) (offset 1))
(by-define 10)
(by-let 20)
(by-set 30)

;;; format = 1
;;; teaches = "An inner `define` and a `let` make new bindings; only `set!` changes the outer one."
;;; causes = ["mutation"]
;;;
;;; [outcomes]
;;; "subst rec-env env host-rec normal lazy" = { values = ["6", "6"], end = "unsupported" }
;;; "box-env option-ref ribcage expand frames scheme by-ref" = { values = ["6", "6", "31"], end = "ok" }
;;; "dynamic" = { values = ["11", "21", "31"], end = "ok" }
