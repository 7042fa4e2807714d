import { Eye, EyeOff } from 'lucide-react';
import type { ReactNode } from 'react';
import { Button } from './button.tsx';

interface RevealButtonProps {
  /** Completes the label "Reveal …". */
  what: string;
  isRevealed: boolean;
  onChange: (isRevealed: boolean) => void;
  className?: string;
}

export function RevealButton({ what, isRevealed, onChange, className }: RevealButtonProps): ReactNode {
  return (
    <Button
      variant="quiet"
      small
      icon={isRevealed ? EyeOff : Eye}
      aria-label={`${isRevealed ? 'Hide' : 'Reveal'} ${what}`}
      className={className}
      onClick={() => onChange(!isRevealed)}
    />
  );
}
