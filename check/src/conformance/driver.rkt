#lang racket/base
;; Runs each module on standard input as `raco test` would, and says how it ends, what it prints and what values it shows.
;; U+001E ends a program and an answer, U+001F stands between an answer's parts, and U+001D ends a value.
;;
;; To begin compiling a module takes Racket 50 to 250 ms, however small it is. So programs that are only simple definitions
;; and expressions share one module, each with a scope of its own. One that starts with U+001C asks for a module to itself.

;; A student language has no `require` that can name `support`.
(require (only-in racket/base [#%require require-in-any-language]))

(define namespace (make-base-namespace))

;; A shared module calls these, so that one program's error does not stop the next.
(define support
  '(module support racket/base
     (provide attempt show end-program on-end)
     (define has-failed #f)
     (define on-end (make-parameter void))
     (define (guarded thunk)
       (unless has-failed
         (with-handlers ([(λ (raised) (not (exn:break? raised))) (λ (_) (set! has-failed #t))])
           (thunk))))
     (define-syntax-rule (attempt expression) (guarded (λ () (let ([only expression]) only))))
     (define-syntax-rule (show expression)
       (guarded (λ () (call-with-values (λ () expression) (λ results (for-each (current-print) results))))))
     (define-syntax-rule (end-program) (finish))
     (define (finish)
       ((on-end) (if has-failed "fails" "finishes"))
       (set! has-failed #f))))
(eval support namespace)

(define-values (output shown) (values (open-output-bytes) (open-output-bytes)))

(define (answer ending)
  (format "~a\u1f~a\u1f~a\u1e" ending (get-output-bytes output #t) (get-output-bytes shown #t)))

;; In the advanced student language, `set!` gives a void of its own.
(define (is-no-value? value) (or (void? value) (equal? (format "~s" value) "#<set!-result>")))

(define (parse text)
  (parameterize ([read-accept-reader #t]) (read-syntax 'program (open-input-string text))))

;; Gives the module's name, or #f if it does not compile.
(define (declare make-module)
  (define name (string->symbol (symbol->string (gensym 'program))))
  (with-handlers ([exn:fail? (λ (_) #f)])
    (parameterize ([current-module-declare-name (make-resolved-module-path name)])
      (eval (make-module)))
    name))

;; What a library's procedure gives, if some program has loaded that library.
(define (ask library name otherwise . operands)
  (if (module-declared? library #f) (apply (dynamic-require library name) operands) otherwise))

(define (run name text)
  (define (rackunit-failures) (car (ask 'rackunit/log 'test-log '(0))))
  (define-values (failures engine) (values (rackunit-failures) 'test-engine/test-engine))
  (ask engine 'initialize-test-object! #f)
  (dynamic-require `',name #f)
  (when (regexp-match? #rx"[(]module[+] test" text) (dynamic-require `(submod ',name test) #f))
  (define failed-checks (ask engine 'test-object-failed-checks '() (ask engine 'run-tests! #f)))
  (if (or (pair? failed-checks) (> (rackunit-failures) failures)) "fails" "finishes"))

(define (answer-alone text)
  (define name (declare (λ () (parse text))))
  (answer (if name
              (with-handlers ([(λ (raised) (not (exn:break? raised))) (λ (_) "fails")]) (run name text))
              "rejects")))

(define (forms-of text) (cdr (syntax->list (cadddr (syntax->list (parse text))))))

(define (can-share? text)
  (define (is-simple? form)
    (define head (let ([datum (syntax->datum form)]) (and (pair? datum) (car datum))))
    (not (and (symbol? head) (regexp-match? #rx"^(begin|require|module.*|check-.*|define-[^s].*)$" (symbol->string head)))))
  (with-handlers ([exn:fail? (λ (_) #f)]) (andmap is-simple? (forms-of text))))

(define (shared-form form)
  (define datum (syntax->datum form))
  (define (rebuilt items) (datum->syntax #f items form))
  (cond [(not (and (pair? datum) (symbol? (car datum)) (regexp-match? #rx"^(define.*|struct)$" (symbol->string (car datum)))))
         (rebuilt `(show ,form))]
        [(and (eq? (car datum) 'define) (symbol? (cadr datum)) (not (and (pair? (caddr datum)) (eq? (caaddr datum) 'lambda))))
         (rebuilt `(define ,(cadr datum) (attempt ,(caddr (syntax->list form)))))]
        [else form]))

(define (answers-together texts)
  (define (program text)
    (define scoped (make-syntax-introducer))
    (append (map (λ (form) (scoped (shared-form form))) (forms-of text)) '((end-program))))
  (define (make-module)
    (define language (caddr (syntax->datum (parse (car texts)))))
    (datum->syntax #f `(module shared ,language (,(quote-syntax require-in-any-language) 'support) ,@(apply append (map program texts)))))
  (define half (quotient (length texts) 2))
  (cond [(= half 0) (map answer-alone texts)]
        [(declare make-module)
         => (λ (name)
              (define answers '())
              (parameterize ([(dynamic-require ''support 'on-end) (λ (ending) (set! answers (cons (answer ending) answers)))])
                (dynamic-require `',name #f))
              (reverse answers))]
        [else (append (answers-together (reverse (list-tail (reverse texts) (- (length texts) half))))
                      (answers-together (list-tail texts half)))]))

(define texts (map bytes->string/utf-8 (regexp-match* #rx"([^\u1e]*)\u1e" (current-input-port) #:match-select cadr)))

(for-each
 display
 (parameterize ([current-namespace namespace]
                [current-output-port output]
                [current-error-port (open-output-bytes)]
                [current-compile-target-machine #f]
                [current-print (λ (value) (unless (is-no-value? value) (fprintf shown "~s\u1d" value)))])
   (define shares (for/list ([text texts]) (and (not (regexp-match? #rx"^\u1c" text)) (can-share? text))))
   (define together (answers-together (for/list ([text texts] [shares? shares] #:when shares?) text)))
   (for/list ([text texts] [shares? shares])
     (if shares?
         (begin0 (car together) (set! together (cdr together)))
         (answer-alone (regexp-replace #rx"^\u1c" text ""))))))
