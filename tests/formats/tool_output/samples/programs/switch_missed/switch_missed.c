int n;
void pick(int k, int a, int b) {
  switch (k) {
  case 0: n = 1; break;
  case 1: n = 2; break;
  default: n = 3;
  }
  if (a && b)
    n++;
}
int main(void) { pick(0, 1, 1); pick(2, 1, 0); pick(2, 0, 1); return 0; }
