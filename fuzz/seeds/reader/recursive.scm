#lang racket
#| header |# #;(hidden)
(define ((add a) b) (let* ((c a) (d b)) (define e (rec g (lambda () c))) (set! d (e)) d))
(letrec* ((a 1) (b (lambda () a))) ((add (b)) #xff))
