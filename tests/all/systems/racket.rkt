#lang racket/base
;; Runs each program on standard input as `raco test` would, and prints its output, its values, and `!` after
;; an error or a failed check. One that does not compile gives `!rejected`. U+001E ends a program and an answer.
(require racket/port racket/string rackunit/log test-engine/test-engine)

(define home (current-namespace))
(define shared '(racket rackunit rackunit/text-ui test-engine/racket-tests lang/htdp-beginner lang/htdp-advanced))
(for ([library shared]) (dynamic-require library #f))

(define (declare text)
  (parameterize ([read-accept-reader #t]
                 [current-module-declare-name (make-resolved-module-path 'row)])
    (eval (read-syntax 'row (open-input-string text)))))

(define (run text)
  (define failures (car (test-log)))
  (initialize-test-object!)
  (dynamic-require ''row #f)
  (for ([name '(main test)] #:when (string-contains? text (format "(module+ ~a" name)))
    (dynamic-require `(submod 'row ,name) #f))
  (when (or (pair? (test-object-failed-checks (run-tests!))) (> (car (test-log)) failures))
    (error "a check fails")))

(define (answer text)
  (define shown '())
  (define (show! text) (set! shown (cons text shown)))
  (define output
    (parameterize ([current-namespace (make-base-namespace)]
                   [current-error-port (open-output-nowhere)]
                   [current-print (λ (value) (unless (void? value) (show! (format "~s" value))))])
      (for ([library shared]) (namespace-attach-module home library))
      (with-output-to-string
        (λ ()
          (with-handlers ([values (λ (_) (show! "!rejected"))])
            (declare text)
            (with-handlers ([(λ (_) #t) (λ (_) (show! "!"))])
              (run text)))))))
  (string-join (append (if (equal? output "") '() (list output)) (reverse shown))))

(for ([text (string-split (port->string) "\u1e")])
  (printf "~a\u1e" (answer text)))
