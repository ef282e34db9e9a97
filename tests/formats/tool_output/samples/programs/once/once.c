int n;
int main(void) {
  for (int a = 0; a < 2; a++)
    do {
      n++;
    } while (0);
  return 0;
}
