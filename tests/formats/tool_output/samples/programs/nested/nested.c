int same(int x) { return x; }
int both(int a, int b) {
  if (a && b)
    return 1;
  return 0;
}
int nest(int a, int b, int c) {
  if (a && same(b && c))
    return 1;
  return 0;
}
int main(void) { both(1,1); both(1,0); both(0,1); nest(0,0,0); nest(1,0,0); nest(1,1,0); nest(1,1,1); return 0; }
