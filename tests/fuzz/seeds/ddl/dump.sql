\restrict x
SET client_encoding = 'UTF8';
CREATE DOMAIN code AS numeric(9, 0);
CREATE TABLE public.a (id code PRIMARY KEY, "Name" char(3) NOT NULL, tags text[], UNIQUE ("Name"));
CREATE UNLOGGED TABLE b (LIKE a, x int REFERENCES a, y date, FOREIGN KEY (x, y) REFERENCES gone) PARTITION BY LIST (x);
CREATE TABLE c (z real) INHERITS (a);
CREATE FUNCTION f() RETURNS int AS $body$ SELECT 1; $body$ LANGUAGE sql; /* a /* nested */ comment */
ALTER TABLE ONLY public.c ADD CONSTRAINT k FOREIGN KEY (id, "Name") REFERENCES public.a (id, "Name"), ADD w int;
ALTER TABLE b ATTACH PARTITION c DEFAULT;
